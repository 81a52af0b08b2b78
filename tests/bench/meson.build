# SPDX-License-Identifier: GPL-2.0-or-later
pytest = find_program('pytest-3', 'pytest', required: get_option('tests'))

if pytest.found()
  test(
    'bench',
    pytest,
    args: ['-q', '-p', 'no:cacheprovider', meson.current_source_dir() / 'tests'],
    env: {'PYTHONDONTWRITEBYTECODE': '1', 'PYTHONPATH': meson.current_source_dir(), 'ZSWAPSIM': zswapsim.full_path()},
    depends: zswapsim,
    timeout: 120,
  )
endif
