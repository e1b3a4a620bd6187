"""The exports that go on paper: the finding aid as a book, and box labels."""
