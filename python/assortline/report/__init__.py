"""The one-page report for a buyer."""
