"""The compiled part of the search. docs/design-method.md explains it."""
