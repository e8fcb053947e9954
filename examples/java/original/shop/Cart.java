package shop;

import java.util.ArrayList;

public class Cart {
    private final ArrayList<Order> orders = new ArrayList<>();

    public void add(Order order) {
        if (order.cents() > 0) {
            orders.add(order);
        }
    }
}
