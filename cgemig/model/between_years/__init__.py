"""Between years: capital, migration, population and productivity."""
