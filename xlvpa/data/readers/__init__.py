"""Reading data as people really save it: files to grids, grids to tables, tables to a Stock."""
