(* Many short-lived trees beside a long-lived one: a test of the collector. *)
type tree = Leaf | Node of tree * tree

let rec make depth =
  if depth = 0 then Node (Leaf, Leaf) else Node (make (depth - 1), make (depth - 1))
let rec count = function Leaf -> 0 | Node (l, r) -> 1 + count l + count r

let () =
  let deepest = 16 in
  let kept = make deepest in
  let rec depths depth =
    if depth <= deepest then begin
      let rec repeat i sum = if i = 0 then sum else repeat (i - 1) (sum + count (make depth)) in
      print_int (repeat (1 lsl (deepest - depth + 5)) 0);
      print_newline ();
      depths (depth + 2)
    end
  in
  depths 4;
  print_int (count kept); print_newline ()
