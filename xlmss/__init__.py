"""Operating-room planning for OR managers, inside Excel."""
