"""What a value is: scalars, indices, fields, spinors, conventions and terms. Nothing here multiplies."""
