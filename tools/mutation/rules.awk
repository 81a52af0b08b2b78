# SPDX-License-Identifier: GPL-2.0-or-later
# Prints a C file with each rule in its functions wrapped in mutate_rule(ID, NEUTRAL, (RULE)), and appends
# "ID<tab>NAME:LINE<tab>NEUTRAL<tab>RULE" to the file `list`. The IDs follow `id`.
# It reads tokens, not a compiler's tree, which has lost the text of whatever is in or beside a macro.

function token_length(text) {
	if (text ~ /^\/\*/) return index(text, "*/") + 1
	if (match(text, /^#([^\n]*\\\n)*[^\n]*/) || match(text, /^\/\/[^\n]*/) || match(text, /^[ \t\n]+/) ||
	    match(text, /^"([^"\\]|\\.)*"/) || match(text, /^'([^'\\]|\\.)*'/) || match(text, /^[A-Za-z0-9_]+/) ||
	    match(text, /^(&&|\|\||<<=|>>=|[-+*\/%&|^<>=!]=)/))
		return RLENGTH
	return 1
}

# Fills token[], line[], and gap[] with the space, comments and directives before each token.
function split_tokens(text,    piece, at) {
	for (at = 1; text != ""; text = substr(text, length(piece) + 1)) {
		piece = substr(text, 1, token_length(text))
		if (piece ~ /^([ \t\n#]|\/[*\/])/) {
			gap[count + 1] = gap[count + 1] piece
		} else {
			token[++count] = piece
			line[count] = at
		}
		at += gsub(/\n/, "\n", piece)
	}
}

function add_rule(from, to, neutral,    i, text) {
	if (constant[depth]) return
	before[from] = "mutate_rule(" (++id) ", " neutral ", (" before[from]
	after[to] = after[to] "))"
	for (i = from; i <= to; i++) text = text (i > from && gap[i] != "" ? " " : "") token[i]
	printf "%d\t%s:%d\t%s\t%s\n", id, name, line[from], neutral, text >>list
}

function begin_expression(at) {
	and_from[depth] = or_from[depth] = at
}

# Token `at` ends an operand of ||, or a whole expression, which is a rule only as a condition or the last operand.
function end_operand(at, is_rule) {
	if (and_from[depth] > or_from[depth]) add_rule(and_from[depth], at - 1, "true")
	if (is_rule || token[or_from[depth] - 1] == "||") add_rule(or_from[depth], at - 1, "false")
	begin_expression(at + 1)
}

# The compiler must know the value of whatever is outside a function, or in a static assertion.
function open_bracket(at) {
	depth++
	opener[depth] = token[at - 1]
	if (depth == 1) constant[depth] = !(token[at] == "{" && opener[depth] == ")")
	else constant[depth] = constant[depth - 1] || opener[depth] ~ /^(_S|s)tatic_assert$/
	begin_expression(at + 1)
}

function find_rules(    i) {
	constant[depth = 0] = 1
	for (i = 1; i <= count; i++) {
		if (token[i] ~ /^[({[]$/) {
			open_bracket(i)
		} else if (token[i] ~ /^[])}]$/) {
			end_operand(i, opener[depth] == "if")
			depth--
		} else if (token[i] == "&&") {
			add_rule(and_from[depth], i - 1, "true")
			and_from[depth] = i + 1
		} else if (token[i] ~ /^(\|\||[?,;:]|return|([-+*\/%&|^]|<<|>>)?=)$/) {
			end_operand(i, token[i] == "||" || token[i] == "?")
		}
	}
}

{ source = source $0 "\n" }

END {
	split_tokens(source)
	find_rules()
	print "#include \"switch.h\"\n#line 1"
	for (i = 1; i <= count + 1; i++) printf "%s%s%s%s", gap[i], before[i], token[i], after[i]
}
