"""The statistics: `steps.analyse` turns a Dataset into the Analysis that every output is made of.

The loose modules are the steps, the result, and what all the methods share. Each folder holds the
methods that answer one kind of question.
"""
