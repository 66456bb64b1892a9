"""Inspecting MATLAB code: functions, scripts and PlatEMO's classes."""
