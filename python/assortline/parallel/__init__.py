"""Many pieces of work at once, here or on an executor, with a journal from which a killed run resumes."""
