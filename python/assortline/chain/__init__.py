"""Planning many stores or categories at once."""
