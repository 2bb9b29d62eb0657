-- What a user does in Neovim, by its keys, and what must then be seen.
-- The steps are a coroutine, so that Neovim reads keys meanwhile as it does for a user.
local function await(what, condition)
  for _ = 1, 3000 do
    coroutine.yield()
    if condition() then return end
  end
  error("never happened: " .. what)
end

local keys = vim.api.nvim_input

local function await_popup(text)
  await("a popup with " .. text, function()
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local lines = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, false)
      if vim.api.nvim_win_get_config(window).relative ~= "" and table.concat(lines, "\n"):find(text, 1, true) then
        vim.api.nvim_win_close(window, true)
        return true
      end
    end
  end)
end

local function steps()
  local main = vim.api.nvim_get_current_buf()
  await("an error", function() return #vim.diagnostic.get(main) == 1 end)
  local mistake = vim.diagnostic.get(main)[1]
  assert(vim.fn.getline(2):sub(mistake.col + 1, mistake.end_col) == "Tk", vim.inspect(mistake))
  keys("2Gfkrh")
  await("no error", function() return #vim.diagnostic.get(main) == 0 end)

  keys("K")
  await_popup("mesh Th = square(2, 2)")

  keys("gO")
  await("the symbols", function() return #vim.fn.getqflist() + #vim.fn.getloclist(0) == 1 end)
  vim.cmd("cclose | lclose")

  keys("gd")
  await("the included file", function() return vim.fn.expand("%:t") == "part.idp" end)
  assert(vim.fn.line(".") == 2 and vim.fn.col(".") == 6)
  keys("cwOther<Esc>")
  await("an error from the unsaved part", function() return #vim.diagnostic.get(main) == 1 end)

  keys("oreal a = strtod(<C-s>")
  await_popup("real strtod(string text)")

  keys("<Esc>ccOther.nb<C-x><C-o>")
  await("completions", function() return vim.fn.getline(".") ~= "Other.nb" and vim.fn.getline("."):find("^Other.nb") end)
  assert(vim.fn.getline(".") == "Other.nbe", vim.fn.getline("."))
end

local user = coroutine.create(steps)
local function advance()
  local passed, cause = coroutine.resume(user)
  if coroutine.status(user) ~= "dead" then return vim.defer_fn(advance, 20) end
  if not passed then io.stderr:write(cause, "\n") end
  vim.cmd(passed and "qall!" or "cquit")
end
advance()
