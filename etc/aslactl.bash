# Bash completion for aslactl. The program lists the candidates, router names among them.
# shellcheck shell=bash

_aslactl()
{
    local current=${COMP_WORDS[COMP_CWORD]} before=() word lead=
    [[ $current == = ]] && current=
    # The second router of --fail-link A,B.
    [[ $current == *,* ]] && lead=${current%,*}, current=${current##*,}
    COMPREPLY=()
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        [[ $word == -- ]] && return
        [[ $word == = ]] || before+=("${word/#\~\//$HOME/}")
    done
    while IFS= read -r word; do
        [[ $word == "$current"* ]] || continue
        # Options are offered once a dash is typed, so that file names can complete.
        [[ $word == -* && $current != -* ]] || COMPREPLY+=("$lead$word")
    done < <("${COMP_WORDS[0]}" --complete "${before[@]}" 2>/dev/null </dev/null)
}

complete -o default -F _aslactl aslactl
