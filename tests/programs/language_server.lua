-- Neovim, without a screen, as the client of the program `server`. It prints each language that has passed.

local function check(got, wanted)
  assert(vim.deep_equal(got, wanted), vim.inspect(got) .. ' is not ' .. vim.inspect(wanted))
end

local function edit(case)
  local buffer = vim.api.nvim_create_buf(true, false)
  vim.api.nvim_set_current_buf(buffer)
  vim.api.nvim_buf_set_name(buffer, vim.fn.tempname())
  vim.api.nvim_buf_set_lines(buffer, 0, -1, true, case.lines)
  vim.bo.filetype = case.language
  local id = vim.lsp.start_client({ cmd = { server } })
  vim.lsp.buf_attach_client(buffer, id)
  local function wait(what, holds) assert(vim.wait(30000, holds), 'in vain it waited for ' .. what) end
  wait('the start', function() return vim.lsp.get_client_by_id(id).initialized end)
  local function ask(method, params)
    params.textDocument = { uri = vim.uri_from_bufnr(buffer) }
    local reply = vim.lsp.get_client_by_id(id).request_sync('textDocument/' .. method, params, 30000, buffer)
    return assert(reply.result, vim.inspect(reply))
  end
  local function each(key, list) return vim.tbl_map(function(item) return item[key] end, list) end

  -- A line is typed into the function, one key at a time, and left unfinished.
  vim.api.nvim_buf_set_lines(buffer, 1, 1, true, { '' })
  for _, key in ipairs(vim.fn.split(case.typed, [[\zs]])) do
    local column = #vim.api.nvim_buf_get_lines(buffer, 1, 2, true)[1]
    vim.api.nvim_buf_set_text(buffer, 1, column, 1, column, { key })
  end
  local cursor = { line = 1, character = select(2, vim.str_utfindex(case.typed)) }
  check(each('label', ask('completion', { position = cursor })), { 'width' })
  wait('the error', function() return vim.deep_equal(each('col', vim.diagnostic.get(buffer)), { #case.typed }) end)
  check(each('name', ask('documentSymbol', {})), { 'area', 'other' })
  check(each('startLine', ask('foldingRange', {}))[1], 0)
  check(ask('selectionRange', { positions = { { line = 1, character = 4 } } })[1].range['end'].character, 9)
  check(vim.list_slice(ask('semanticTokens/full', {}).data, 1, 5), { 0, 0, #case.lines[1]:match('%a+'), 0, 0 })

  local fixes = ask('codeAction', { range = { start = cursor, ['end'] = cursor }, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(fixes[1].edit, 'utf-16')
  check(vim.api.nvim_buf_get_lines(buffer, 1, 2, true), { case.typed .. ')' })
  wait('the error to go', function() return #vim.diagnostic.get(buffer) == 0 end)
  vim.lsp.stop_client(id)
  io.stdout:write(case.language, '\n')
end

local typed = '    print("é𝄞", box.wi'
local passed, why = pcall(function()
  edit({ language = 'lua', typed = typed, lines = { 'function area(box)', '    return box.width', 'end', 'function other() end' } })
  edit({ language = 'python', typed = typed, lines = { 'def area(box):', '    return box.width', 'def other(): pass' } })
end)
io.stderr:write(why or '')
vim.cmd(passed and 'qall!' or 'cquit!')
