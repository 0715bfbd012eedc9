-- What a user does in Neovim. It ends with status 1 if a step does not come about.

---@param what string
---@param has_happened fun(): boolean
local function await(what, has_happened)
  assert(vim.wait(60000, has_happened, 10), "waited in vain for " .. what)
end

--- Opens a file with one mistake, and takes the first code action there.
---@param file string
local function mend(file)
  vim.cmd("edit " .. file)
  await("a diagnostic in " .. file, function() return #vim.diagnostic.get(0) == 1 end)
  local diagnostic = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
  vim.lsp.buf.code_action()
  await("the fix in " .. file, function() return #vim.diagnostic.get(0) == 0 end)
end

local function session()
  vim.ui.select = function(items, _, choose) choose(items[1]) end
  mend("main.ebnf")
  vim.fn.search("item")
  vim.lsp.buf.rename("entry")
  await("the rename", function() return vim.fn.search("entry", "nw") > 0 end)
  vim.cmd("wall")
  mend("a.pas")
  vim.cmd("wall")
end

local is_done, why = pcall(session)
if not is_done then
  io.stderr:write(tostring(why) .. "\n")
end
vim.cmd(is_done and "qall!" or "cquit!")
