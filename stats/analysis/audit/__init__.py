"""Checking that the runs were the fair, independent trials that the tests take them for."""
