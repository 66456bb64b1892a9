function optrial_replace(name)
  % Nothing: the run's private copy has the objective in place of the function of this name.
end
