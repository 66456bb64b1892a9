function optrial_script(file)
  % Run a script with the caller's variables, whose assignments its private copy has lost.
  evalin('caller', file(1:end - 2));
end
