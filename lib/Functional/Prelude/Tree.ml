(* Binary trees, visited left subtree first, then the element, then the right
   subtree. Saved as tree.ml, this gives ocamlopt the same module. *)

type 'a t = Leaf | Node of 'a * 'a t * 'a t

let rec map f tree =
  match tree with
  | Leaf -> Leaf
  | Node (x, left, right) ->
    let left = map f left in
    let y = f x in
    Node (y, left, map f right)

let rec fold f acc tree =
  match tree with
  | Leaf -> acc
  | Node (x, left, right) -> fold f (f (fold f acc left) x) right

let to_list tree =
  let rec from tree above =
    match tree, above with
    | Node (_, left, _), _ -> from left (tree :: above)
    | Leaf, Node (x, _, right) :: above -> x :: from right above
    | Leaf, _ -> []
  in
  from tree []

let rec from_list l =
  match l with [] -> Leaf | x :: rest -> Node (x, Leaf, from_list rest)
