"""What is shown about a designed rule: its loss, its formula and its trial, or a conflict."""
