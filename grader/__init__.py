"""Take submissions in, run them confined, mark, report and export."""
