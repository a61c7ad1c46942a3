#compdef untile
_untile() {
  local -a table=(
    # TABLE
  )
  local scope=untile row i
  local -a offers
  for ((i = 2; i < CURRENT; i++)); do
    if [[ $words[i] == -- ]]; then
      shift $i words
      ((CURRENT -= i))
      _normal
      return
    fi
    [[ $words[i] == -* ]] && ((i + 1 < CURRENT)) && continue
    for row in $table; do
      [[ $row == "$scope $words[i]|"* ]] && scope+=" $words[i]" && break
    done
  done
  for row in $table; do
    [[ $row == "$scope|"* ]] || continue
    row=${row#*|}
    [[ $row == -* && $PREFIX != -* ]] || offers+=("${row%%|*}:${row#*|}")
  done
  _describe untile offers || _files
}

if [[ $funcstack[1] == _untile ]]; then _untile "$@"; else compdef _untile untile; fi
