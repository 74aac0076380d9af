"""The forms of output. Each lays out digests and tables, whatever result they are of."""
