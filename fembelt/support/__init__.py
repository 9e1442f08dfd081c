"""Small tools that know nothing of belts: arrays, files, processes and lazy imports."""
