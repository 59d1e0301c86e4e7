(* Nested comprehensions: Pythagorean triples. *)
let between low high = List.init (max 0 (high - low + 1)) (fun i -> low + i)

let triples limit =
  between 1 limit
  |> List.concat_map (fun c ->
      between 1 c
      |> List.concat_map (fun b ->
          between 1 b
          |> List.filter (fun a -> a * a + b * b = c * c)
          |> List.map (fun a -> (a, b, c))))

let () =
  let found = triples 500 in
  print_int (List.length found); print_string " ";
  found |> List.map (fun (a, b, c) -> a + b + c) |> List.fold_left ( + ) 0 |> print_int;
  print_newline ()
