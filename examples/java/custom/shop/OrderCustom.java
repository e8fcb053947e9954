package shop;

public record OrderCustom(String item, int cents) {}
