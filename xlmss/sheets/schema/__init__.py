"""The one declaration of every sheet and column. The template, the reader and the reference come from it."""
