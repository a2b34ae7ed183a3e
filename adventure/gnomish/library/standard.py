"""The language's own library, put together."""

from adventure.gnomish.checking.signatures import Library
from adventure.gnomish.library import any_value, lists, maps, numbers, options, strings

STANDARD = Library(numbers.library, strings.library, options.library, lists.library, maps.library, any_value.library)
