package shop;

import java.math.BigDecimal;
import java.util.ArrayList;

public class Cart {
  private final ArrayList<OrderCustom> orders = new ArrayList<>();

  public void add(OrderCustom order) {
    if (order.cents() > 0) {
      System.out.println("Adding " + order.item());
      orders.add(order);
    }
  }

  /** With tax. */
  public BigDecimal total(OrderCustom order) {
    return BigDecimal.valueOf(order.cents() * 119L, 4);
  }
}
