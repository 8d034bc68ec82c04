"""Reading the tables that people keep, and writing orders and frames."""
