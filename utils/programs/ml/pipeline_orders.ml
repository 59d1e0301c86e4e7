(* Queries over a table of tuples, some of which return lists. *)
type status = Open | Paid | Cancelled

let orders =
  List.init 10_000 (fun id ->
      (id, id * 31 mod 97, 1 + id mod 9, 100 + id * 17 mod 900,
       match id mod 7 with 0 -> Cancelled | 1 | 2 -> Open | _ -> Paid))

let revenue from =
  orders
  |> List.filter (fun (_, _, _, _, status) -> status = Paid)
  |> List.map (fun (_, customer, count, price, _) -> (customer, count * price))
  |> List.filter (fun (customer, _) -> customer >= from)
  |> List.fold_left (fun (n, total) (_, amount) -> (n + 1, total + amount)) (0, 0)

let large_open limit =
  orders
  |> List.map (fun (id, _, count, price, status) -> (id, count * price, status))
  |> List.filter (fun (_, amount, status) -> status = Open && amount > limit)
  |> List.map (fun (id, _, _) -> id)
  |> List.rev

let () =
  let rec rounds k check =
    if k = 0 then check
    else
      let n, total = revenue (k mod 97) in
      let newest = match large_open (5 * k) with [] -> 0 | id :: _ -> id in
      rounds (k - 1) ((check * 7 + n + total + newest) mod 1_000_000_007)
  in
  print_int (rounds 1000 0); print_newline ()
