"""One module for each thing that a user can ask for. Each has `run(job)`, and `catalogue` lists them."""
