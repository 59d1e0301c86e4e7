// Generators and tasks: suspension, symmetric transfer, exceptions, and locals
// that live across a suspension.
#include <coroutine>
#include <cstdio>
#include <exception>
#include <stdexcept>
#include <string>
#include <utility>

template <class T> struct Coroutine {
  struct promise_type {
    T Current{};
    std::exception_ptr Failure;
    std::coroutine_handle<> Waiter = std::noop_coroutine();
    Coroutine get_return_object() {
      return {std::coroutine_handle<promise_type>::from_promise(*this)};
    }
    std::suspend_always initial_suspend() { return {}; }
    auto final_suspend() noexcept {
      struct Transfer : std::suspend_always {
        std::coroutine_handle<>
        await_suspend(std::coroutine_handle<promise_type> Self) noexcept {
          return Self.promise().Waiter;
        }
      };
      return Transfer{};
    }
    std::suspend_always yield_value(T Value) {
      Current = std::move(Value);
      return {};
    }
    void return_value(T Value) { Current = std::move(Value); }
    void unhandled_exception() { Failure = std::current_exception(); }
  };

  Coroutine(std::coroutine_handle<promise_type> Handle) : Handle(Handle) {}
  Coroutine(const Coroutine &) = delete;
  ~Coroutine() { Handle.destroy(); }
  bool await_ready() { return false; }
  auto await_suspend(std::coroutine_handle<> Waiter) {
    Handle.promise().Waiter = Waiter;
    return Handle;
  }
  T await_resume() {
    if (Handle.promise().Failure)
      std::rethrow_exception(Handle.promise().Failure);
    return Handle.promise().Current;
  }
  T next() {
    Handle.resume();
    return await_resume();
  }
  std::coroutine_handle<promise_type> Handle;
};

static int Step = 1;

Coroutine<std::string> words(std::string Stem) {
  for (int I = 0; I < 9; I += Step)
    co_yield Stem + std::to_string(I * Step);
  co_return "end";
}

Coroutine<long> sum(int N) {
  if (N < 0)
    throw std::range_error("negative");
  co_return N ? N + co_await sum(N - 1) : 0;
}

Coroutine<long> guarded() {
  long Total = co_await sum(100);
  try {
    Total += co_await sum(-1);
  } catch (const std::range_error &) {
    Total = -Total;
  }
  co_return Total;
}

int main() {
  auto Words = words("a stem that is too long for a small string ");
  for (; !Words.Handle.done(); ++Step)
    std::puts(Words.next().c_str());
  std::printf("%ld\n", guarded().next());
}
