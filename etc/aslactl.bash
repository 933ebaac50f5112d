# Bash completion for aslactl. The program lists the candidates, from its table of commands.
# shellcheck shell=bash

_aslactl()
{
    local current=${COMP_WORDS[COMP_CWORD]} before=() word
    [[ $current == = ]] && current=
    COMPREPLY=()
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $word == -- ]] && return
        [[ $word == = ]] || before+=("$word")
    done
    while IFS= read -r word; do
        [[ $word == "$current"* ]] || continue
        # Options are offered once a dash is typed, so that file names can complete.
        [[ $word == -* && $current != -* ]] || COMPREPLY+=("$word")
    done < <("${COMP_WORDS[0]}" --complete "${before[@]}" 2>/dev/null)
}

complete -o default -F _aslactl aslactl
