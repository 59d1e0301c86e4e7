(* A polymorphic set as a red-black tree. *)
type colour = Red | Black
type 'a set = Leaf | Node of colour * 'a set * 'a * 'a set

let balance = function
  | Black, Node (Red, Node (Red, a, x, b), y, c), z, d
  | Black, Node (Red, a, x, Node (Red, b, y, c)), z, d
  | Black, a, x, Node (Red, Node (Red, b, y, c), z, d)
  | Black, a, x, Node (Red, b, y, Node (Red, c, z, d)) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | colour, a, x, b -> Node (colour, a, x, b)

let insert x set =
  let rec into = function
    | Leaf -> Node (Red, Leaf, x, Leaf)
    | Node (colour, a, y, b) as same ->
      if x < y then balance (colour, into a, y, b)
      else if x > y then balance (colour, a, y, into b)
      else same
  in
  match into set with
  | Node (_, a, y, b) -> Node (Black, a, y, b)
  | Leaf -> failwith "insert"

let rec member x = function
  | Leaf -> false
  | Node (_, a, y, b) -> x = y || member x (if x < y then a else b)

let rec size = function Leaf -> 0 | Node (_, a, _, b) -> size a + 1 + size b

let () =
  let rec fill i set = if i = 0 then set else fill (i - 1) (insert (i * 7919 mod 100_003) set) in
  let set = fill 300_000 Leaf in
  let rec hits i found = if i = 0 then found else hits (i - 1) (if member (3 * i) set then found + 1 else found) in
  print_int (size set); print_string " "; print_int (hits 300_000 0); print_newline ()
