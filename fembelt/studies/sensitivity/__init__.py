"""How sure a figure is: its error from the mesh, and its range over the inputs that are estimates."""
