(* The game of life on a sorted list of cells. *)
let rec merge a b =
  match a, b with
  | [], l | l, [] -> l
  | (p, m) :: rest_a, (q, n) :: rest_b ->
    if p = q then (p, m + n) :: merge rest_a rest_b
    else if p < q then (p, m) :: merge rest_a b
    else (q, n) :: merge a rest_b

let offsets = [ (-1, -1); (-1, 0); (-1, 1); (0, -1); (0, 1); (1, -1); (1, 0); (1, 1) ]

(* A neighbour counts 2 and the cell itself 1. *)
let step cells =
  let shifted (dx, dy) = List.map (fun (x, y) -> ((x + dx, y + dy), 2)) cells in
  List.fold_left (fun counts d -> merge counts (shifted d)) (List.map (fun c -> (c, 1)) cells) offsets
  |> List.filter (fun (_, n) -> n >= 5 && n <= 7)
  |> List.map fst

let () =
  let rec run generation cells =
    if generation mod 500 = 0 then (print_int (List.length cells); print_newline ());
    if generation < 3000 then run (generation + 1) (step cells)
  in
  run 0 [ (0, 1); (1, 0); (1, 1); (1, 2); (2, 0) ]
