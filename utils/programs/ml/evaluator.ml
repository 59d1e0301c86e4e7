(* An environment-passing evaluator for a small functional language. *)
type expr =
  | Int of int
  | Var of string
  | Binary of operator * expr * expr
  | If of expr * expr * expr
  | Fun of string * expr
  | Call of expr * expr
  | LetRec of string * string * expr * expr
and operator = Add | Sub | Mul | Less

type value = Number of int | Closure of string * string * expr * (string * value) list

let rec lookup name = function
  | [] -> failwith ("unbound " ^ name)
  | (key, value) :: rest -> if key = name then value else lookup name rest

let number = function Number n -> n | Closure _ -> failwith "not a number"

let rec eval env = function
  | Int n -> Number n
  | Var name -> lookup name env
  | Binary (operator, a, b) ->
    let a = number (eval env a) in
    let b = number (eval env b) in
    Number (match operator with
        | Add -> a + b | Sub -> a - b | Mul -> a * b
        | Less -> if a < b then 1 else 0)
  | If (test, yes, no) -> eval env (if number (eval env test) <> 0 then yes else no)
  | Fun (param, body) -> Closure ("", param, body, env)
  | LetRec (name, param, body, rest) ->
    eval ((name, Closure (name, param, body, env)) :: env) rest
  | Call (f, argument) ->
    match eval env f with
    | Closure (name, param, body, outer) as self ->
      eval ((param, eval env argument) :: (name, self) :: outer) body
    | Number _ -> failwith "not a function"

let minus name k = Binary (Sub, Var name, Int k)

let fib n =
  LetRec ("fib", "n",
          If (Binary (Less, Var "n", Int 2), Var "n",
              Binary (Add, Call (Var "fib", minus "n" 1), Call (Var "fib", minus "n" 2))),
          Call (Var "fib", Int n))

let sum_of_squares n =
  LetRec ("loop", "i",
          Fun ("sum",
               If (Var "i",
                   Call (Call (Var "loop", minus "i" 1),
                         Binary (Add, Var "sum", Binary (Mul, Var "i", Var "i"))),
                   Var "sum")),
          Call (Call (Var "loop", Int n), Int 0))

let () =
  List.iter (fun program -> print_int (number (eval [] program)); print_newline ())
    [ fib 30; sum_of_squares 1_000_000 ]
