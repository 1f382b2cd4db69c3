"""What a hospital, a schedule and a case are. Standard library only, so that it imports at once."""
