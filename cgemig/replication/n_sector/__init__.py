"""The figures of Oehlinger's thesis beside ours."""
