"""The editor shows a problem file in a browser, as a drawing, as forms and as text."""
