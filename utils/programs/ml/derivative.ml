(* Symbolic differentiation, with simplification by nested patterns. *)
type term = Num of int | X | Sum of term * term | Product of term * term | Power of term * int

let sum a b =
  match a, b with
  | Num 0, t | t, Num 0 -> t
  | Num m, Num n -> Num (m + n)
  | _ -> Sum (a, b)

let rec product a b =
  match a, b with
  | Num 0, _ | _, Num 0 -> Num 0
  | Num 1, t | t, Num 1 -> t
  | Num m, Num n -> Num (m * n)
  | Num m, Product (Num n, t) -> product (Num (m * n)) t
  | t, (Num _ as n) -> product n t
  | _ -> Product (a, b)

let power t = function 0 -> Num 1 | 1 -> t | n -> Power (t, n)

let rec derive = function
  | Num _ -> Num 0
  | X -> Num 1
  | Sum (a, b) -> sum (derive a) (derive b)
  | Product (a, b) -> sum (product (derive a) b) (product a (derive b))
  | Power (t, n) -> product (product (Num n) (power t (n - 1))) (derive t)

let modulus = 1_000_003

let rec value x = function
  | Num n -> n mod modulus
  | X -> x
  | Sum (a, b) -> (value x a + value x b) mod modulus
  | Product (a, b) -> value x a * value x b mod modulus
  | Power (t, n) ->
    let base = value x t in
    let rec times n acc = if n = 0 then acc else times (n - 1) (acc * base mod modulus) in
    times n 1

let rec iterate n f x = if n = 0 then x else iterate (n - 1) f (f x)

let () =
  List.init 60 (fun k ->
      let t = Product (Power (Sum (Power (X, 2), Num (k + 1)), 6), Power (Sum (X, Num 3), 5)) in
      value 7 (iterate 9 derive t))
  |> List.iter (fun n -> print_int n; print_char ' ');
  print_newline ()
