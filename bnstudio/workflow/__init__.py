"""What a user does, from project to project, and what is out of date."""
