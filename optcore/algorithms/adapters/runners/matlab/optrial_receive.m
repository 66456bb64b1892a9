function values = optrial_receive(link, n, width)
  % Read n rows of a reply, and leave if the run is over.
  [values, count] = fread(link.replies, n * width, 'double');
  if count < n * width
    exit(0);
  end
  values = reshape(values, width, n)';
end
