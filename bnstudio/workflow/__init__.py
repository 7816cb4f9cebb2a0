"""What a user does, from project to project, and what is out of date.

The window, the command, the API and the report reach the searches only through this package. A quick action
is a function from one project to the next. A slow one comes in two parts: a function that takes a project and
a `Monitor` and returns a value, which may run on any thread, and a quick one that applies that value.
"""
