"""The designer: a local server, and its page. docs/designer.md describes both."""
