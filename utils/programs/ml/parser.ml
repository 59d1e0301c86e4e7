(* Parser combinators for arithmetic: closures, options and pairs. *)
type token = Digit of int | Plus | Times | Open | Close

let return x input = Some (x, input)
let ( >>= ) parser next input =
  match parser input with None -> None | Some (x, rest) -> next x rest
let ( <|> ) first second input =
  match first input with None -> second input | found -> found
let expect wanted = function
  | token :: rest when token = wanted -> Some ((), rest)
  | _ -> None
let digit = function Digit n :: rest -> Some (n, rest) | _ -> None

let chain operand sign combine =
  let rec more left = (expect sign >>= fun () -> operand >>= fun right -> more (combine left right)) <|> return left in
  operand >>= more

let rec expression input = chain term Plus (fun a b -> (a + b) mod 65521) input
and term input = chain factor Times (fun a b -> a * b mod 65521) input
and factor input =
  (digit <|> (expect Open >>= fun () -> expression >>= fun n -> expect Close >>= fun () -> return n)) input

let rec text depth seed rest =
  if depth = 0 then Digit (seed mod 9 + 1) :: rest
  else
    Open :: text (depth - 1) (seed * 3 + 1)
      ((if seed mod 3 = 0 then Times else Plus) :: text (depth - 1) (seed * 5 + 2) (Close :: rest))

let () =
  let rec run seed sum =
    if seed = 0 then sum
    else match expression (text 12 seed []) with
      | Some (n, []) -> run (seed - 1) (sum + n)
      | _ -> failwith "syntax error"
  in
  print_int (run 400 0); print_newline ()
