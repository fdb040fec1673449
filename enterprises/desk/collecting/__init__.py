"""Gathering a year's statements: invitations, progress, reminders and objections."""
