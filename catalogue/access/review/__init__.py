"""The open questions about access, as the terminal, a table and the staff pages show them."""
