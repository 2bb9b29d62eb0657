# Completes ritz's options from its own help, and the names of scripts.
_ritz() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    case $previous:$word in
    --plots:* | --test:* | --mark:*) mapfile -t COMPREPLY < <(compgen -d -- "$word") ;;
    --release:*) mapfile -t COMPREPLY < <(compgen -W "0.1 0.2" -- "$word") ;;
    --as:*) mapfile -t COMPREPLY < <(compgen -W "FreeFem++ FreeFem++-nw FreeFem++-mpi ff-mpirun" -- "$word") ;;
    *:-*) mapfile -t COMPREPLY < <(compgen -W "$("$1" --help | grep -oE -- ' --?[a-z][a-z-]*' | sort -u)" -- "$word") ;;
    *) mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -- "$word" | grep -E '\.(edp|idp|md)$') ;;
    esac
}
complete -o filenames -F _ritz ritz
