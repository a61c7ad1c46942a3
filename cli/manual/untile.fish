# Completions for untile in fish.
function __untile_table
    printf '%s\n' \
    # TABLE
    ;
end

function __untile_offers
    set -l words (commandline -opc)[2..]
    set -l current (commandline -ct)
    set -l table (__untile_table)
    if set -l separator (contains -i -- -- $words)
        complete -C (string join -- ' ' (string escape -- $words[(math $separator + 1)..]) "$current")
        return
    end
    set -l context untile
    for i in (seq (count $words))
        string match -q -- '-*' $words[$i]; and test $i -lt (count $words); and continue
        string match -q -- "$context $words[$i]|*" $table; and set context "$context $words[$i]"
    end
    set -l offers (string match -- "$context|$current*" $table)
    test -z "$current"; and set offers (string match -v -- "$context|-*" $offers)
    if set -q offers[1]
        string replace -r -- '^[^|]*\|([^|]*)\|' '$1\t' $offers
    else
        __fish_complete_path "$current"
    end
end

complete -c untile -f -a '(__untile_offers)'
