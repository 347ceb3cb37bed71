-- The integer loops of programs/bench, in Lua. The argument names one.

local function sieve()
  local limit, crossed, count = 1000000, {}, 0
  for _ = 1, 10 do
    for i = 1, limit do crossed[i] = false end
    count = 0
    for i = 2, limit - 1 do
      if not crossed[i] then
        count = count + 1
        for multiple = i * i, limit - 1, i do crossed[multiple] = true end
      end
    end
  end
  return count
end

local function fibonacci(n)
  if n < 2 then return n end
  return fibonacci(n - 1) + fibonacci(n - 2)
end

print(arg[1] == "sieve" and sieve() or fibonacci(35))
