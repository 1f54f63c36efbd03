"""`say` for a book: a file for each chapter, or one M4B. An interrupted run goes on where it stopped."""
