# Completions for untile in bash. Where none fits, bash offers files.
_untile() {
  local -a table=(
    # TABLE
  )
  local context=untile current=${COMP_WORDS[COMP_CWORD]} rows word i
  printf -v rows '\n%s' "${table[@]}"
  COMPREPLY=()
  for ((i = 1; i < COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]}
    if [[ $word == -- ]]; then
      ((i + 1 < COMP_CWORD)) || mapfile -t COMPREPLY < <(compgen -c -- "$current")
      return
    fi
    [[ $word == -* ]] && ((i + 1 < COMP_CWORD)) && continue
    [[ $rows == *$'\n'"$context $word|"* ]] && context+=" $word"
  done
  for word in "${table[@]}"; do
    [[ $word == "$context|$current"* ]] || continue
    word=${word#*|}
    [[ $word == -* && -z $current ]] || COMPREPLY+=("${word%%|*}")
  done
}
complete -o default -F _untile untile
