(* What every program starts with. Names that begin with an underscore are
   private to the prelude. *)

type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b

external ( + ) : int -> int -> int = "+"
external ( - ) : int -> int -> int = "-"
external ( * ) : int -> int -> int = "*"
external ( / ) : int -> int -> int = "/"
external ( mod ) : int -> int -> int = "mod"
external ( land ) : int -> int -> int = "land"
external ( lor ) : int -> int -> int = "lor"
external ( lxor ) : int -> int -> int = "lxor"
external ( lsl ) : int -> int -> int = "lsl"
external ( lsr ) : int -> int -> int = "lsr"
external ( asr ) : int -> int -> int = "asr"
external ( ~- ) : int -> int = "negate"
external ( ~+ ) : int -> int = "identity"

external ( = ) : 'a -> 'a -> bool = "="
external ( <> ) : 'a -> 'a -> bool = "<>"
external ( < ) : 'a -> 'a -> bool = "<"
external ( <= ) : 'a -> 'a -> bool = "<="
external ( > ) : 'a -> 'a -> bool = ">"
external ( >= ) : 'a -> 'a -> bool = ">="
external ( == ) : 'a -> 'a -> bool = "=="
external ( != ) : 'a -> 'a -> bool = "!="
external compare : 'a -> 'a -> int = "compare"
external min : 'a -> 'a -> 'a = "min"
external max : 'a -> 'a -> 'a = "max"

external ( && ) : bool -> bool -> bool = "&&"
external ( || ) : bool -> bool -> bool = "||"
external ( |> ) : 'a -> ('a -> 'b) -> 'b = "|>"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "@@"

external ( ^ ) : string -> string -> string = "^"
external string_of_int : int -> string = "string_of_int"
external int_of_char : char -> int = "identity"
external print_string : string -> unit = "print_string"
external print_int : int -> unit = "print_int"
external print_char : char -> unit = "print_char"
external _flush : unit -> unit = "flush"
external _raise : string -> 'a = "raise"
external _by_need : bool = "by_need"

let max_int = 4611686018427387903
let min_int = -4611686018427387904
let not b = if b then false else true
let succ n = n + 1
let pred n = n - 1
let abs n = if n < 0 then -n else n
let lnot n = n lxor -1
let fst (a, _) = a
let snd (_, b) = b
let ignore _ = ()
let string_of_bool b = if b then "true" else "false"
let print_newline () = print_char '\n'; _flush ()
let print_endline text = print_string text; print_newline ()
let failwith text = _raise ("Failure(\"" ^ text ^ "\")")
let invalid_arg text = _raise ("Invalid_argument(\"" ^ text ^ "\")")

let rec ( @ ) front back =
  match front with [] -> back | x :: rest -> x :: (rest @ back)
