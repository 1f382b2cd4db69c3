"""Result sheets and charts. Nothing here computes a figure: it only shows what the planners found."""
