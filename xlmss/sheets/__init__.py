"""From files and open workbooks to tables, and from tables to the model."""
