function s = subsasgn(s, index, value)
  % Replace or delete some of the solutions, or set their additional values.
  if ~isa(s, 'SOLUTION'), s = subsref(value, substruct('()', {[]})); end
  k = index(1).subs{end};
  if numel(index) > 1
    s.add(k, 1:columns(value)) = value;
    return;
  end
  for name = {'dec', 'obj', 'con', 'add'}
    if ~isa(value, 'SOLUTION')
      s.(name{1})(k, :) = [];
    else
      new = value.(name{1});
      count = numel(k);
      if islogical(k), count = nnz(k); end
      if rows(new) == 1, new = repmat(new, count, 1); end
      s.(name{1})(k, 1:columns(new)) = new;
      s.(name{1}) = resize(s.(name{1}), rows(s.dec), columns(s.(name{1})));
    end
  end
end
