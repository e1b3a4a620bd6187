"""The ways in which `markings` looks at a code, a title, a remark or other free text."""
