# SPDX-License-Identifier: GPL-2.0-or-later
test('zswapctl-usage', find_program('test-usage'), args: zswapctl, timeout: 120)

zsh = find_program('zsh', required: get_option('tests'))
if zsh.found()
  test('zswapctl-completions', find_program('test-completions'), args: zswapctl, timeout: 120)
endif

jsonschema = find_program('/usr/bin/jsonschema', 'jsonschema', required: get_option('tests'))
if jq.found() and jsonschema.found()
  test(
    'zswapctl-schema',
    find_program('test-schema'),
    args: zswapctl,
    env: {'JSONSCHEMA': jsonschema.full_path()},
    timeout: 120,
  )
endif
