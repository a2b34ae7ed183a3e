"""The language's own library, put together."""

from adventure.gnomish.library import anything, lists, maps, numbers, options, strings
from adventure.gnomish.library.table import Library

STANDARD = Library(numbers.library, strings.library, options.library, lists.library, maps.library, anything.library)
