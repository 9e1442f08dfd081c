"""The parts of a case put together, with the belt as a thin string on its pulleys."""
