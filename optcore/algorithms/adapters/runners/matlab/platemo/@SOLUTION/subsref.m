function value = subsref(s, index)
  % Some of the solutions, or their points, objectives, constraints or additional values.
  step = index(1);
  index(1) = [];
  if strcmp(step.type, '()')
    k = (1:rows(s.dec))(step.subs{:});
    value = SOLUTION(s.dec(k, :), s.obj(k, :), s.con(k, :), s.add(k, :));
  elseif strcmp(step.subs, 'best')
    feasible = find(all(s.con <= 0, 2));
    [~, k] = min(s.obj(feasible));
    value = subsref(s, substruct('()', {feasible(k)}));
  elseif strcmp(step.subs, 'adds') && ~isempty(index)
    value = s.add;
    if isempty(value), value = index(1).subs{1}; end
    index(1) = [];
  else
    value = struct(s).(step.subs(1:3));
  end
  if ~isempty(index), value = subsref(value, index); end
end
