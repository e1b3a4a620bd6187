"""The guidelines as data, and the code that checks and restricts descriptions by them. Internal."""
